import type { SourceTraits } from '../../ingest/source-traits.js';
import { Role } from '../../wasm/abi.js';
import { scanInto } from '../text/text-chunk.js';
import { adviseOnJson, adviseOnLength } from './advice.js';
import { parseJson } from './source-value.js';

export const JSON_TRAITS: SourceTraits = {
  isScanned: true,
  hasCells: false,
  onField({ engine, address, role }, field) {
    if (role === Role.Entries) return;
    const name = engine.encode(field.name);
    engine.kernels.nameField(address, field.address, name, engine.encodedLength);
  },
  adviseOnSyntax: adviseOnJson,
  adviseOnLength,
  onPositions: scanInto,
  // The slot of a row holds the row's text, whatever its kind.
  wholeValue: (lane, index) => parseJson(lane.spanText(index)),
};
