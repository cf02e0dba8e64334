export { fileIdsOf, type Manifest, type ManifestTable, replaceManifest } from '../shard/manifest';
export { isSSTableName, sstableName } from '../sstable/sstable';
export { FileImport } from './file-import';
export { joinManifests } from './join-manifests';
export { earliestOmissions, type Omission } from './moment';
export { type Rolled, RollForward } from './roll-forward';
export { joinShares, runsIn, spreadOverRing } from './shares';
