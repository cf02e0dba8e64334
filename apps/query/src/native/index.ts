import { NativeAddress } from './native-address';
import { NativeServer } from './native-server';
import { PreparedRegistry } from './prepared-registry';
import { SchemaWatch } from './schema-watch';
import { StatementRunner } from './statement-runner';

export { NativeAddress, NativeServer };
export const NATIVE_PROVIDERS = [NativeAddress, NativeServer, PreparedRegistry, SchemaWatch, StatementRunner];
