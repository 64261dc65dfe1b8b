// Notes the directives that migrate knows but does not translate, so that the summary mentions them.
import type { Notes } from '../notes';
import { findKnownDirective } from './known-directives';
import { everythingIn, isNamed, type Directive, type Section } from './sections';

/** Adds one note per directive name, and a single note for all directives that set up the server itself. */
export function noteDropped(top: Section, notes: Notes): void {
  const byName = new Map<string, Directive[]>();
  for (const directive of everythingIn([top]).filter((one) => !('sections' in one))) {
    const name = directive.name.toLowerCase();
    if (!byName.get(name)?.push(directive)) byName.set(name, [directive]);
  }
  const serverDirectives: string[] = [];
  for (const [first, ...others] of byName.values()) {
    // These count as "translated" because they are checked for handlers and proxies, but their own effect is lost.
    const effect = isNamed(first, /^(?:addtype|forcetype|action|remoteip.*|.*outputfilter.*)$/)
      ? 'dropped'
      : findKnownDirective(first)?.effect;
    if (effect === 'server') serverDirectives.push(first.name);
    const more = others.length > 0 ? `, here or in ${others.length} more of its lines` : '';
    if (effect === 'dropped') notes.dropped(first, `${first.name} is not translated${more}`);
  }
  if (serverDirectives.length > 0)
    notes.dropped(top, `the set-up of the server itself: ${serverDirectives.sort().join(', ')}`);
}
