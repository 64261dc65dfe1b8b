// Prepares what AUTOLS_MANAGE needs, and reads the two variables that go with it.
import { parseHostNames, type Managing } from '../../config/nginx/managed-site';
import { createUploadDirectory } from '../../config/nginx/upload-directory';
import type { Action } from '../../config/settings/choices';
import { describeActions, parseUploadSize } from '../../config/settings/manage-options';
import type { Environment } from './environment';
import { readOwnVariable } from './settings';

export function readMaxUploadSize(environment: Environment): number | undefined {
  return readOwnVariable(environment, 'AUTOLS_MAX_UPLOAD_SIZE', parseUploadSize);
}

export function readTrustedHosts(environment: Environment): string[] {
  return readOwnVariable(environment, 'AUTOLS_TRUSTED_HOSTS', parseHostNames) ?? [];
}

export interface ManageRequest {
  actions: Action[];
  /** A directory of the served tree in which workers can write. */
  writableDirectory: string;
  maxUploadSize: number | undefined;
  trustedHosts: string[];
  hasLogin: boolean;
}

/**
 * Says what visitors may do, and makes the directory for unfinished uploads, which entrypoint.sh removes at the end.
 */
export function prepareManaging(request: ManageRequest, report: (message: string) => void): Managing {
  const { actions, hasLogin } = request;
  report(
    hasLogin
      ? `everyone who has logged in can ${describeActions(actions)}`
      : `AUTOLS_AUTH is not set, so every visitor can ${describeActions(actions)}, unless settings.conf has a login`,
  );
  return {
    uploadDirectory: actions.includes('upload') ? createUploadDirectory(request.writableDirectory) : undefined,
    maxUploadSize: request.maxUploadSize,
    trustedHosts: hasLogin ? undefined : request.trustedHosts,
    trustedHostsOption: 'AUTOLS_TRUSTED_HOSTS',
  };
}
