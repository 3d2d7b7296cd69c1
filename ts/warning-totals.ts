// A stream reports its warnings a batch at a time, and the console prints each only once. So it gets a warning at the
// first batch that has it, without a count, and the count of all batches at the end.
import { printWarnings, type Warning, WarningLog, type WarningOptions, warningText } from './warnings.js';

/** The parts that `read` gives under `settings`. A user's `onWarning` sees each batch's warnings instead. */
export async function* withWarningTotals<Settings extends WarningOptions, Part>(
  settings: Settings,
  read: (settings: Settings) => AsyncIterable<Part>,
): AsyncGenerator<Part> {
  if (settings.onWarning) return yield* read(settings);
  const totals = new WarningLog({ named: [] });
  const ofPart: Warning[] = [];
  // A step warns of the schema anew for each batch, and that is one case.
  const ofSchema = new Set<string>();
  const isNewCase = ({ row, line, file, count, message }: Warning): boolean =>
    (row ?? line ?? file) !== undefined || count > 1 || ofSchema.size < ofSchema.add(message).size;
  for await (const part of read({ ...settings, onWarning: (warning) => void ofPart.push(warning) })) {
    totals.merge(ofPart.filter(isNewCase));
    printWarnings(ofPart.splice(0), ({ message }) => message);
    yield part;
  }
  const repeated = totals.take().filter(({ count }) => count > 1);
  printWarnings(repeated, (warning) => warningText(warning).split('\n')[0], 'total');
}
