import { appError, messageOf } from '../../platform/errors';

/** Loads a package that npm installs unless it was told not to, or has none for this machine. */
export async function loadOptional<T>(name: string, purpose: string, load: () => Promise<T>): Promise<T> {
  try {
    return await load();
  } catch (error) {
    const cause = messageOf(error).split('\n')[0];
    throw appError(`${purpose} needs the package ${name}; run "npm install ${name}" beside autols\n  ${cause}`);
  }
}
