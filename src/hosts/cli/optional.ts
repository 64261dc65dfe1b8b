// Loads the package's optional dependencies, which only some commands need.
import { appError, messageOf } from '../../platform/errors';

/**
 * Runs `load`, which imports the package `name`. npm leaves an optional package out if it is told to, or if there is no
 * build for this machine; the error then says that `purpose` needs the package and how to install it.
 */
export async function loadOptional<T>(name: string, purpose: string, load: () => Promise<T>): Promise<T> {
  try {
    return await load();
  } catch (error) {
    const cause = messageOf(error).split('\n')[0];
    throw appError(`${purpose} needs the package ${name}; run "npm install ${name}" beside autols\n  ${cause}`);
  }
}
