// The tracker (see tracker.ts) for CSS. Its only state is whether it is inside `url(…)`, where a value is
// percent-encoded before it gets the CSS escapes that it gets everywhere else.
import type { Tracker } from './tracker';

export function styleTracker(): Tracker {
  let isInUrl = false;
  return {
    feed(text) {
      const opening = text.toLowerCase().lastIndexOf('url(');
      const closing = text.lastIndexOf(')');
      // The two are equal only if the text has neither, and then the state stays as it is.
      if (opening !== closing) isInUrl = opening > closing;
    },
    feedVariable: () => (isInUrl ? ['path', 'style'] : ['style']),
    describe: () => 'a style sheet',
  };
}
