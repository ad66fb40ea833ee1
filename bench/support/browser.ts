import { type Browser, chromium } from 'playwright-core';
import { findProgram } from '../../support/tools/find-program.js';
import { EnvironmentError } from '../../support/errors.js';

export const CHROMIUM_NAMES = ['chromium', 'chromium-browser', 'google-chrome'];

/** The system's Chromium, without its own calls to the internet. */
export function launchBrowser(): Promise<Browser> {
  const chromiumFile = CHROMIUM_NAMES.map((name) => findProgram(name)).find(Boolean);
  if (!chromiumFile) throw new EnvironmentError('no Chromium on PATH; install the package chromium');
  return chromium.launch({
    executablePath: chromiumFile,
    args: ['--disable-background-networking', '--disable-component-update', '--disable-quic'],
  });
}
