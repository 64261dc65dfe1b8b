// Tells the summary about the directives that migrate knows but does not translate.
import type { Notes } from '../notes';
import { lookUp } from './directives';
import { everythingIn, isNamed, type Directive, type Section } from './sections';

/** Each kind of directive gets one note, and those that set up the server share one. */
export function noteDropped(top: Section, notes: Notes): void {
  const byName = new Map<string, Directive[]>();
  for (const directive of everythingIn([top]).filter((one) => !('sections' in one))) {
    const name = directive.name.toLowerCase();
    if (!byName.get(name)?.push(directive)) byName.set(name, [directive]);
  }
  const ofServer: string[] = [];
  for (const [first, ...others] of byName.values()) {
    const effect = isNamed(first, /^(?:addtype|forcetype|action|remoteip.*|.*outputfilter.*)$/)
      ? 'dropped'
      : lookUp(first)?.effect;
    if (effect === 'server') ofServer.push(first.name);
    const more = others.length > 0 ? `, here or in ${others.length} more of its lines` : '';
    if (effect === 'dropped') notes.dropped(first, `${first.name} is not translated${more}`);
  }
  if (ofServer.length > 0) notes.dropped(top, `the set-up of the server itself: ${ofServer.sort().join(', ')}`);
}
