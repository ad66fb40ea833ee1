import { useEffect, useState } from 'preact/hooks';

// The query string holds all of the page's state, so a reload, a bookmark or a link shows the same thing.

export type Changes = Readonly<Record<string, string | number | readonly string[] | null>>;

export function changed(query: URLSearchParams, changes: Changes): URLSearchParams {
  const next = new URLSearchParams(query);
  for (const [key, values] of Object.entries(changes)) {
    next.delete(key);
    for (const value of [values ?? []].flat()) next.append(key, String(value));
  }
  return next;
}

const token = new URLSearchParams(location.search).get('token');

/** Every link and request gets its query here, so that each carries the token, in a new tab too. */
export const addressOf = (changes: Changes, query = new URLSearchParams()): string =>
  `?${changed(query, { ...changes, token })}`;

export const picked = (query: URLSearchParams, keys: readonly string[]): URLSearchParams =>
  new URLSearchParams([...query].filter(([key]) => keys.includes(key)));

export const runAddress = (sweep: string, run: number): string => addressOf({ sweep, run });

export function navigate(address: string): void {
  history.pushState(null, '', address);
  dispatchEvent(new PopStateEvent('popstate'));
}

export const change = (changes: Changes): void =>
  navigate(addressOf(changes, new URLSearchParams(location.search)));

/** Links within the page change its view without loading it again. */
function followLink(event: MouseEvent): void {
  const anchor = (event.target as Element).closest('a');
  const address = anchor?.getAttribute('href');
  if (!address?.startsWith('?') || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
  event.preventDefault();
  navigate(address);
  if (!anchor?.hasAttribute('data-stay')) scrollTo(0, 0);
}

export function useQuery(): URLSearchParams {
  const [query, setQuery] = useState(() => new URLSearchParams(location.search));
  useEffect(() => {
    addEventListener('popstate', () => setQuery(new URLSearchParams(location.search)));
    addEventListener('click', followLink);
  }, []);
  return query;
}
