import { type ComponentChildren, h, type JSX, render } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { hint } from '../../charts/elements.js';
import { drawFigure, type Figure } from '../../charts/figure.js';
import { Look } from '../../charts/look.js';
import { xmlFile } from '../../charts/xml-file.js';
import { download, fileName } from './download.js';

interface Props {
  /** Names the downloaded file. */
  readonly title: string;
  /** Without links, the figure is the one that is saved. */
  readonly figureOf: (withLinks: boolean) => Figure;
}

function save(title: string, image: JSX.Element): void {
  const box = document.createElement('div');
  render(image, box);
  // The serializer declares the namespace itself.
  box.firstElementChild!.removeAttribute('xmlns');
  download(
    fileName(title, 'svg'),
    'image/svg+xml',
    xmlFile(new XMLSerializer().serializeToString(box.firstChild!)),
  );
}

/** Draws a figure for the width that it has, rather than shrinking its text to fit. */
export function Chart({ title, figureOf }: Props): JSX.Element {
  const box = useRef<HTMLElement>(null);
  const [width, setWidth] = useState(0);
  useLayoutEffect(() => {
    const measure = (): void => setWidth(box.current?.clientWidth ?? 0);
    const observer = new ResizeObserver(measure);
    observer.observe(box.current!);
    measure();
    return () => observer.disconnect();
  }, []);
  // The invisible links of its points are most of a chart's elements, so they wait for the pointer.
  const [isPointedAt, setPointedAt] = useState(false);

  const figure = figureOf(isPointedAt);
  const images = width > 0 ? drawFigure(figure, width) : [];
  const sheets = images.map((image, index) => {
    const name = images.length > 1 ? `${title} ${index + 1}` : title;
    const onClick = (): void => save(name, drawFigure(figureOf(false), width)[index]!);
    return h(
      'div',
      { class: 'sheet' },
      image,
      h('button', { onClick, 'aria-label': `Download ${name} as SVG` }, 'SVG'),
    );
  });
  return h(
    'figure',
    { ref: box, onPointerEnter: () => setPointedAt(true) },
    sheets,
    figure.caption.length > 0 && h('figcaption', null, hint(figure.caption.join(' '))),
  );
}

export function chart(title: string, look: Look, figureOf: (look: Look) => Figure): ComponentChildren {
  return h(Chart, { title, figureOf: (withLinks) => figureOf(withLinks ? look : new Look(look.framing)) });
}
