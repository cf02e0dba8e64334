export { StorageModule } from './storage.module';
export { StorageService } from './storage.service';
export { MemberFile } from './shards/member-file';
