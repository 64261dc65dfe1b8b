// Generates the pictures and sounds of the sample tree, so that the package need not ship any.

/** Returns an SVG picture of hills under a sun. Each index gives other colours and shapes. */
export function landscape(index: number): string {
  const hue = (index * 47 + 190) % 360;
  const ridge = (top: number, lightness: number): string => {
    const peaks = [0, 1, 2, 3, 4, 5].map((step) => `${step * 64},${top + ((index * 31 + step * top) % 47)}`);
    return `<polygon points="0,220 ${peaks.join(' ')} 320,220" fill="hsl(${hue} 40% ${lightness}%)"/>`;
  };
  const sky = `<rect width="320" height="220" fill="hsl(${hue + 25} 70% 80%)"/><circle cx="${50 + ((index * 83) % 220)}" cy="55" r="24" fill="#fff8e0"/>`;
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 320 220">${sky}${ridge(83, 58)}${ridge(119, 42)}${ridge(157, 26)}</svg>\n`;
}

const SAMPLE_RATE = 11025;
const NOTE_LENGTH = Math.round(0.35 * SAMPLE_RATE);

/** Returns a WAV file of bell-like notes, which are given in semitones above the A of 440 Hz. */
export function tune(notes: number[]): Buffer {
  const count = notes.length * NOTE_LENGTH;
  const file = Buffer.alloc(44 + 2 * count);
  file.write('RIFF....WAVEfmt ');
  file.writeUInt32LE(file.length - 8, 4);
  // The fields are the length of this chunk; PCM and one channel; samples per second; bytes per second; and bytes and
  // bits per sample.
  [16, 0x10001, SAMPLE_RATE, 2 * SAMPLE_RATE, 0x100002].forEach((field, index) =>
    file.writeUInt32LE(field, 16 + 4 * index),
  );
  file.write('data', 36);
  file.writeUInt32LE(2 * count, 40);
  for (let at = 0; at < count; at++) {
    const seconds = (at % NOTE_LENGTH) / SAMPLE_RATE;
    const pitch = 440 * 2 ** (notes[Math.floor(at / NOTE_LENGTH)] / 12);
    file.writeInt16LE(
      Math.round(8000 * Math.exp(-12 * seconds) * Math.sin(2 * Math.PI * pitch * seconds)),
      44 + 2 * at,
    );
  }
  return file;
}
