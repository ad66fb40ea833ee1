#!/usr/bin/env node
await import(process.argv[2] === 'reformulate' ? './reformulate-alone.js' : './all-commands.js');
