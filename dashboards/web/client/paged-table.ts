// The controls of a table that the server sorts, searches and sends a page at a time. Their state is in the address.
import { type ComponentChildren, h, type JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { numberText } from '../../../support/format.js';
import { link, type TableControls } from '../../charts/elements.js';
import type { Paged } from '../list-views.js';
import { addressOf, navigate } from './address.js';
import { sortButtons, tableTools } from './data-table.js';
import { fileName } from './download.js';

/** `keys` holds, by column, what the address calls it. */
export function pagedSorting(query: URLSearchParams, keys: readonly string[]): TableControls {
  const column = keys.indexOf(query.get('sort') ?? '');
  return sortButtons(
    column < 0 ? null : { column, descending: query.get('order') === 'descending' },
    (next) =>
      navigate(
        addressOf(
          { sort: next && keys[next.column]!, order: next?.descending ? 'descending' : null, page: null },
          query,
        ),
      ),
    keys.length,
  );
}

const TYPING_PAUSE_MS = 300;

interface Props {
  readonly title: string;
  /** The address of the view that shows the whole table. */
  readonly query: URLSearchParams;
  readonly route: 'runs' | 'instances';
}

export function PagedTools({ title, query, route }: Props): JSX.Element {
  const searched = query.get('search') ?? '';
  const [typed, setTyped] = useState(searched);
  useEffect(() => setTyped(searched), [searched]);
  const search = (): void => navigate(addressOf({ search: typed || null, page: null }, query));
  // Where the search leads to another view, it waits for the Enter key.
  const isShown = query.get('view') === new URLSearchParams(location.search).get('view');
  useEffect(() => {
    const timer = isShown && typed !== searched ? setTimeout(search, TYPING_PAUSE_MS) : undefined;
    return () => clearTimeout(timer);
  }, [typed]);
  const csv = { href: `api/${route}.csv${addressOf({}, query)}`, download: fileName(title, 'csv') };
  return tableTools(
    title,
    {
      value: typed,
      onInput: ({ currentTarget }) => setTyped(currentTarget.value),
      onKeyDown: ({ key }) => key === 'Enter' && search(),
    },
    h('a', { ...csv, class: 'button', 'aria-label': `Download ${title} as CSV` }, 'CSV'),
  );
}

export function pageLinks({ page, pages }: Paged, query: URLSearchParams): ComponentChildren {
  return (
    Math.max(page, pages) > 1 &&
    h(
      'nav',
      { class: 'toolbar pages', 'aria-label': 'Pages' },
      page > 1 && link(addressOf({ page: Math.max(1, Math.min(page - 1, pages)) }, query), 'Previous'),
      h('span', null, `Page ${numberText(page)} of ${numberText(pages)}`),
      page < pages && link(addressOf({ page: page + 1 }, query), 'Next'),
    )
  );
}
