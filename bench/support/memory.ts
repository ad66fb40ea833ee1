/** Node flags that make a process print its peak resident size, in KiB, as its last line on standard error. */
export const PRINT_PEAK = [
  '--import',
  'data:text/javascript,process.on("exit",()=>console.error(process.resourceUsage().maxRSS))',
];

export const printedPeakMebibytes = (stderr: string): number =>
  Number(stderr.trim().split('\n').at(-1)) / 1024;
