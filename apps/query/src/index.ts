export { QueryModule } from './query.module';
export { NativeAddress, NativeServer } from './native';
