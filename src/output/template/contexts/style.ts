import type { Tracker } from './tracker';

export function styleTracker(): Tracker {
  let isInUrl = false;
  return {
    feed(text) {
      const opening = text.toLowerCase().lastIndexOf('url(');
      const closing = text.lastIndexOf(')');
      if (opening !== closing) isInUrl = opening > closing;
    },
    place: () => (isInUrl ? ['path', 'style'] : ['style']),
    describe: () => 'a style sheet',
  };
}
