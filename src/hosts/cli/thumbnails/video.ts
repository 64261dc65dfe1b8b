// Takes a frame from a video, with the programs ffprobe and ffmpeg.
//
// The file may come from anyone, and ffmpeg goes by its content: a "video" can be a playlist that names other files or
// addresses. So only the containers below are accepted, none of which leads ffmpeg to another file, and only the `file`
// protocol. The programs get the video as an open descriptor, and never see its name.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync } from 'node:fs';
import { errorCode, nativePath } from '../../../platform/disk/untracked';
import { openPicture, type Picture, type SharpModule } from './shrink';
import { Skipped } from './skipped';

const CONTAINERS = 'mov,matroska,avi,asf,flv,mpeg,mpegts,mpegvideo,ogg';
const MAX_SECONDS = 60;
const MAX_MESSAGE_LENGTH = 1000;
const MAX_PIXELS = 8192 * 8192;
/** These fractions of the duration are tried in turn. The start comes last, since many films begin with black. */
const POSITIONS = [0.2, 0.45, 0.7, 0];
/** A frame whose values have a smaller standard deviation than this, out of 255, is nearly blank. */
const MIN_CONTRAST = 16;
/** This filter makes the pixels square and bounds the size. ffmpeg has turned the frame upright before it. */
const SCALE = "scale=w='clip(min(ih,720)*dar,1,4096)':h='min(ih,720)',setsar=1";

interface Probe {
  streams?: unknown[];
  format?: { duration?: string };
}

/** Returns the first frame tried that is not blank, or else the least blank. A file with only sound gives undefined. */
export async function videoFrame(sharp: SharpModule, path: string): Promise<Picture | undefined> {
  const deadline = AbortSignal.timeout(MAX_SECONDS * 1000);
  const query = ['-select_streams', 'V', '-show_entries', 'stream=index:format=duration', '-of', 'json'];
  const probe = JSON.parse((await run('ffprobe', [], path, query, deadline)).toString()) as Probe;
  if (!probe.streams?.length) return undefined;
  const duration = Number(probe.format?.duration) || 0;

  let best: { frame: Buffer; contrast: number } | undefined;
  let failure: Error | undefined;
  for (const seconds of new Set(POSITIONS.map((fraction) => fraction * duration))) {
    const seek = seconds > 0 ? ['-ss', seconds.toFixed(3)] : [];
    const output = [
      '-map',
      '0:V:0',
      '-frames:v',
      '1',
      '-vf',
      SCALE,
      '-c:v',
      'png',
      '-pix_fmt',
      'rgb24',
      '-f',
      'image2pipe',
      '-',
    ];
    try {
      const frame = await run('ffmpeg', seek, path, output, deadline);
      // A very short clip has no frame after its first.
      if (frame.length === 0) continue;
      const contrast = Math.max(...(await sharp(frame).stats()).channels.map(({ stdev }) => stdev));
      if (!best || contrast > best.contrast) best = { frame, contrast };
      if (contrast >= MIN_CONTRAST) break;
    } catch (error) {
      // A file that was cut short may still have frames at another position.
      failure = error as Error;
      if (error instanceof Skipped || deadline.aborted) break;
    }
  }
  if (best) return openPicture(sharp, best.frame);
  throw failure ?? new Error('ffmpeg finds no frame in it');
}

/** Runs a program on the video, with the options that go before and after the input, and returns its output. */
async function run(
  program: string,
  before: string[],
  path: string,
  after: string[],
  deadline: AbortSignal,
): Promise<Buffer> {
  const limits = ['-protocol_whitelist', 'file', '-format_whitelist', CONTAINERS, '-max_pixels', String(MAX_PIXELS)];
  // Windows has no path for a descriptor. There, the prefix keeps the name from being read as an option or an address.
  const input = `file:${process.platform === 'win32' ? path : '/dev/fd/3'}`;
  const descriptor = openSync(nativePath(path), 'r');
  try {
    const child = spawn(program, ['-v', 'error', ...limits, ...before, '-i', input, ...after], {
      stdio: ['ignore', 'pipe', 'pipe', descriptor],
      signal: deadline,
      killSignal: 'SIGKILL',
    });
    const chunks: Buffer[] = [];
    let messages = '';
    child.stdout?.on('data', (chunk: Buffer) => chunks.push(chunk));
    child.stderr?.on(
      'data',
      (chunk: Buffer) => (messages = (messages + chunk.toString()).slice(0, MAX_MESSAGE_LENGTH)),
    );
    await once(child, 'close');
    if (child.exitCode === 0) return Buffer.concat(chunks);
    throw new Error(
      `${program} cannot read it: ${messages.replace(/^\[.*?\] |file:\/dev\/fd\/3: /g, '') || 'it crashed'}`,
    );
  } catch (error) {
    if (errorCode(error) === 'ENOENT')
      throw new Skipped(`video needs the program ${program}; install the package ffmpeg`);
    throw deadline.aborted ? new Error(`it takes longer than the limit of ${MAX_SECONDS} s`) : error;
  } finally {
    closeSync(descriptor);
  }
}
