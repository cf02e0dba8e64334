export {
  describeRuns,
  Grid,
  lengthOf,
  MAX_GRID_SIZE,
  overlaps,
  type PartitionRun,
  partitionsOf,
  runsOf,
} from './grid';
export { writeToken } from './murmur3';
export { type Member, replicatedRanges } from './replica-walk';
export { layoutFor } from './shard-layout';
export { SplitPoints } from './split-points';
export { MIN_TOKEN, tokenBytes, tokenOf } from './token';
export { foreseenTokens, withNewMember } from './token-allocator';
