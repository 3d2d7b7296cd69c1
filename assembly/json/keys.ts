import { Role, Route } from '../../ts/wasm/abi';
import { growLane } from '../host';
import { Lane, NO_LANE } from '../lanes/lane';
import { allocate } from '../memory/allocator';
import { NameTable } from '../memory/name-table';
import { Char } from '../text/ascii';
import { findSpecial } from './strings';

/** Lets the scanner find a field by its name, and match its key in one comparison if that needs no escapes. */
export function nameField(parent: Lane, field: Lane, name: usize, length: u32): void {
  const key = allocate(length + 3);
  store<u8>(key, Char.Quote);
  memory.copy(key + 1, name, length);
  store<u16>(key + 1 + length, Char.Quote | (Char.Colon << 8));
  if (findSpecial(key + 1) === key + 1 + length) {
    field.key = key;
    field.keyLength = length + 3;
  }
  if (!parent.names) parent.names = NameTable.create();
  parent.names.add(key + 1, length, changetype<usize>(field));
}

/** The lane for a key, which is made if the parent takes any field. */
// @inline
export function fieldNamed(parent: Lane, name: usize, length: u32): Lane {
  const field = parent.names ? changetype<Lane>(parent.names.get(name, length)) : NO_LANE;
  if (field || parent.onObject !== Route.AnyFields) return field;
  return changetype<Lane>(growLane(parent.id, Role.Field, name, length));
}
