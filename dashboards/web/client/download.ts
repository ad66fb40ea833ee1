/** Hands the browser a file that was made in the page. */
export function download(name: string, type: string, text: string): void {
  const address = URL.createObjectURL(new Blob([text], { type }));
  Object.assign(document.createElement('a'), { href: address, download: name }).click();
  // The browser may start reading it after the click has returned.
  setTimeout(() => URL.revokeObjectURL(address), 60_000);
}

/** `demo-solved-against-time.svg` */
export function fileName(title: string, ending: string): string {
  const sweep = new URLSearchParams(location.search).get('sweep');
  return `${[sweep, title.toLowerCase()]
    .filter(Boolean)
    .join('-')
    .replace(/[^\p{L}\p{N}]+/gu, '-')}.${ending}`;
}
