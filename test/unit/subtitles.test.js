// Tests how the player reads subtitle files and their names.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parseCues } from '../../src/hosts/browser/parts/player/cues';
import { defaultIndex, labelOf, subtitlesOf } from '../../src/hosts/browser/parts/player/subtitle-names';

const cuesOf = (text) => parseCues(text).map((cue) => Object.values(cue));
const ASS_HEAD = '[Events]\nFormat: Layer, Start, End, Style, Text\n';

describe('cues', () => {
  test('of SRT are found without numbers or empty lines, and keep only simple markup', () => {
    const text = `1 \n00:00:01,000 --> 00:00:02,500  X1:1 X2:2\n<I>One</I> <font color="red">two</font>\n\nmore\n2
0:00:03.5-->0:00:04\n{\\an8}a < b <script>\n\n01:00:00,000 --> 01:00:01,000\n1984\n\n4\n00:00:09,000 --> 00:00:08,000\nx`;
    expect(cuesOf(text)).toEqual([
      [1, 2.5, '<i>One</i> two\nmore', ''],
      [3.5, 4, 'a &lt; b &lt;script>', 'line:0'],
      [3600, 3601, '1984', ''],
    ]);
  });

  test('of WebVTT keep their settings, and leave out comments and names', () => {
    const text =
      'WEBVTT\n\n00:01.000 --> 00:02.000 align:left\n \n<v Ann>Hi\n\nNOTE no\n\nname\n00:03.000 --> 00:04.000\n7\n';
    expect(cuesOf(text)).toEqual([
      [1, 2, '<v Ann>Hi', 'align:left'],
      [3, 4, '7', ''],
    ]);
  });

  test('of ASS are the dialogue, without drawings, tags, comments and repeated layers', () => {
    const line = (text, kind = 'Dialogue') => `${kind}: 0,0:00:01.50,0:00:03.00,Default,${text}\n`;
    const words = line(String.raw`{\i1}Well, well{\i0}\Na\h<b>`);
    const drawing = line(String.raw`{\p1}m 0 0 l 1 1{\c&H00&}l 2 2{\p0}`);
    expect(cuesOf(`${ASS_HEAD}${words}${words}${drawing}${line('no', 'Comment')}Dialogue: 0,0:00`)).toEqual([
      [1.5, 3, 'Well, well\na &lt;b>', ''],
    ]);
  });

  test('of SRT come back as they were written', () => {
    const time = (seconds) => new Date(seconds * 1000).toISOString().slice(11, 23).replace('.', ',');
    const cue = fc.tuple(fc.nat(80000), fc.stringMatching(/^[a-z\d][a-z\d ,:>-]{0,20}[a-z\d]$/));
    const comesBack = (cues) => {
      const blocks = cues.map(([start, text], at) => `${at + 1}\n${time(start)} --> ${time(start + 1)}\n${text}\n`);
      expect(cuesOf(blocks.join('\n'))).toEqual(cues.map(([start, text]) => [start, start + 1, text, '']));
    };
    fc.assert(fc.property(fc.array(cue), comesBack), { seed: 1 });
  });
});

describe('the names of subtitles', () => {
  test.each([
    ['film.en.forced.vtt', 'English (forced)'],
    ['film.eng.srt', 'English'],
    ['film.ger.srt', 'German'],
    ['film.pt-BR.sdh.srt', 'Brazilian Portuguese (SDH)'],
    ['film.pt_br.srt', 'Brazilian Portuguese'],
    ['FILM.English.SRT', 'English'],
    ['film.Français.ssa', 'French'],
    ['film.chs.ass', 'Simplified Chinese'],
    ['film.hi.srt', 'Hindi'],
    ['film.en.hi.srt', 'English (SDH)'],
    ['film.en-forced.srt', 'English (forced)'],
    ['film_de.srt', 'German'],
    ['film - Spanish.srt', 'Spanish'],
    ['film.mp4.de.vtt', 'German'],
    ['film.srt', 'film.srt'],
    ['film.mp4.vtt', 'film.mp4.vtt'],
    ['film.web.srt', 'film.web.srt'],
    ['film2.srt', undefined],
    ['film 2.en.srt', undefined],
    ['film.extras.en.srt', undefined],
    ['film.en.txt', undefined],
  ])('give %s the label %s', (name, label) => {
    const [found] = subtitlesOf('Film.mp4', [name, 'Film.mp4', 'film.extras.mkv']);
    expect(found && labelOf(found, 'en', 'forced')).toBe(label);
  });

  test.each([
    ['en', 'en.forced de', 'de'],
    ['en', 'de en.sdh en', 'en'],
    ['fr', 'de other', 'other'],
    ['fr de', 'en de', 'de'],
    ['pt-BR', 'pt-PT pt-BR', 'pt-BR'],
    ['en', 'en.forced', 'en.forced'],
  ])('for a reader of %s, among %s, make %s the default', (languages, suffixes, expected) => {
    const names = suffixes.split(' ').map((suffix) => `f.${suffix}.srt`);
    expect(names[defaultIndex(subtitlesOf('f.mp4', names), languages.split(' '))]).toBe(`f.${expected}.srt`);
  });

  test('never make the player fail', () => {
    const suffix = fc.stringMatching(/^[a-z]{2,3}([-_.][a-z\d]{2,4}){0,3}$/);
    const hasLabel = (text) => labelOf(subtitlesOf('f.mp4', [`f.${text}.srt`])[0], 'en', 'forced') !== '';
    fc.assert(fc.property(suffix, hasLabel), { seed: 1 });
  });
});
