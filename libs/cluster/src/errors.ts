import type { ReplicaCounts } from './storage/quorum';

/** The catalog, the log and the settings do not belong together. The node must not run. */
export class ClusterMismatchError extends Error {
  override readonly name = 'ClusterMismatchError';
}

/** Drivers decide by the counts whether to try again. */
class ReplicaError extends Error {
  constructor(
    message?: string,
    readonly counts?: ReplicaCounts,
  ) {
    super(message);
  }
}

/** Nothing was done, and trying again later is right. */
export class UnavailableError extends ReplicaError {
  override readonly name = 'UnavailableError';
}

/** The wait is over, but the work may have been done or may yet be. */
export class TimedOutError extends ReplicaError {
  override readonly name = 'TimedOutError';
}

export class NotFoundError extends Error {
  override readonly name = 'NotFoundError';
}

/** The request is well formed, but cannot be met as things stand. */
export class ConflictError extends Error {
  override readonly name = 'ConflictError';
}

export class InvalidRequestError extends Error {
  override readonly name = 'InvalidRequestError';
}
