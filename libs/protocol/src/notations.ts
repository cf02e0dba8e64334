import { type ByteWriter, Slice, typeOf } from '@varve/types';

const MAX_STRING_BYTES = 0xffff;
const MAX_BYTES_PER_CHAR = 3;
const utf8 = new TextEncoder();

/** Text that is too long for the notation, as an error that quotes a statement may be, is cut between characters. */
export function writeString(out: ByteWriter, text: string): void {
  const at = out.claim(2 + Math.min(text.length * MAX_BYTES_PER_CHAR, MAX_STRING_BYTES));
  const { written } = utf8.encodeInto(text, out.bytes.subarray(at + 2, out.length));
  out.view.setUint16(at, written);
  out.length = at + 2 + written;
}

export function writeStringList(out: ByteWriter, texts: readonly string[]): void {
  const fitting = texts.slice(0, 0xffff);
  out.uint16(fitting.length);
  for (const text of fitting) writeString(out, text);
}

export function writeBytes(out: ByteWriter, bytes: Uint8Array): void {
  out.uint32(bytes.length);
  out.raw(bytes);
}

/** An IP address and a port. */
export function writeInet(out: ByteWriter, address: string, port: number): void {
  const at = out.claim(1);
  typeOf({ name: 'inet' }).fromText(Slice.of(utf8.encode(address)), out);
  out.bytes[at] = out.length - at - 1;
  out.uint32(port);
}

export function writeShortBytes(out: ByteWriter, bytes: Uint8Array): void {
  out.uint16(bytes.length);
  out.raw(bytes);
}
