import type { ComponentChildren } from 'preact';
import { useEffect, useState } from 'preact/hooks';

/** Long enough for the browser to put a frame on the screen. */
const FRAME_MS = 50;

/** False until what was rendered first has been drawn. */
export function useIsDrawn(): boolean {
  const [isDrawn, setDrawn] = useState(false);
  useEffect(() => {
    const timer = setTimeout(() => setDrawn(true), FRAME_MS);
    return () => clearTimeout(timer);
  }, []);
  return isDrawn;
}

/** For what lies far down a view, so that it does not delay the top. */
export function AfterFirstFrame({ show }: { show: () => ComponentChildren }): ComponentChildren {
  return useIsDrawn() ? show() : null;
}
