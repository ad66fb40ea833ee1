import { h, type JSX } from 'preact';
import { armKey } from '../../../results/arms.js';
import { counted } from '../../../support/format.js';
import { hint, section, tableElement } from '../../charts/elements.js';
import { instancesTable } from '../../charts/instances-table.js';
import { NO_PANELS } from '../../charts/layout.js';
import { empty } from './controls.js';
import { useLive } from './live.js';
import { PagedTools, pagedSorting, pageLinks } from './paged-table.js';
import { framedView, type ViewProps } from './sweep-frame.js';

export function InstanceList(props: ViewProps): JSX.Element {
  const { query } = props;
  return framedView(useLive('instances', query, 'results'), props, (view, look) => {
    const table = instancesTable(view.arms, view.rows, look);
    return section(
      counted(view.total, 'instance'),
      h(PagedTools, { title: 'Instances', query, route: 'instances' }),
      look.layout.panel === NO_PANELS && look.keyLegend().map(([text]) => hint(text)),
      view.rows.length > 0
        ? tableElement(
            table,
            'numbers instances',
            pagedSorting(query, ['instance', ...view.arms.map(armKey)]),
          )
        : empty('No instances here.'),
      pageLinks(view, query),
      hint(table.caption.join(' ')),
    );
  });
}
