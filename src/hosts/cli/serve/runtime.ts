export interface Launch {
  command: string;
  args: string[];
  env?: NodeJS.ProcessEnv;
}

export interface Needs {
  /** Directories that nginx must see under their own paths. */
  readable: string[];
  writable: string[];
  host: string;
  port: number;
}

/** A way to run an nginx that has njs. */
export interface Runtime {
  description: string;
  /** For `load_module`; absent where njs is built in. */
  modulePath?: string;
  mimeTypes?: string;
  /** Whether the master process is root, so that its workers need a `user`. */
  runsAsRoot: boolean;
  /** Set where a container publishes the port, so that nginx listens on all addresses inside it. */
  isPortForwarded?: boolean;
  launch(configPath: string, needs: Needs): Launch;
}

export function nginxArgs(configPath: string): string[] {
  return ['-e', 'stderr', '-c', configPath];
}
