// Options of Spark's readers that are accepted but not obeyed. Each gives a warning where it could have mattered.
import { type Advice, advise, IGNORE_WARNINGS, option, set } from '../../advice.js';
import type { ReadSettings } from '../../ingest/settings.js';
import { preview } from '../../printable.js';
import type { WarningKind } from '../../warnings.js';
import type { IgnoredOptions } from '../spark-options.js';
import type { TextFile } from './text-file.js';

type Settings = ReadSettings & IgnoredOptions;

// Programs that pass these options ran before there was a warning, so it is no error under `strict`.
const OPTION_IGNORED: WarningKind = { code: 'OPTION_IGNORED', options: [], isOffer: true };

const LF = 0x0a;
const CR = 0x0d;

function warn({ warnings }: Settings, reason: string, advice: Advice, file: string | undefined): void {
  warnings.add(OPTION_IGNORED, reason, { file, advice });
}

/** For a file of CSV with `width` columns. */
export function warnOfIgnoredLimits(settings: Settings, width: number, file: string | undefined): void {
  const maxColumns = Number(settings.maxColumns);
  const maxChars = Number(settings.maxCharsPerColumn ?? -1);
  if (maxColumns > 0 && width > maxColumns) {
    const advice = advise`${set('maxColumns', width)} to allow that. To refuse such a file, use ${option('maxFields')}.`;
    warn(settings, `maxColumns is ${maxColumns}, but all ${width} columns are read.`, advice, file);
  } else if (maxChars >= 0 && maxChars < settings.maxRecordBytes) {
    const advice = advise`${set('maxCharsPerColumn', -1)} to allow any length. To refuse long rows, use ${option('maxRecordBytes')}.`;
    warn(settings, `maxCharsPerColumn is ${maxChars}, but the length of cells is not checked.`, advice, file);
  }
}

function hasOtherBreak(bytes: Uint8Array, lineSep: string): boolean {
  if (lineSep === '\n') return bytes.includes(CR);
  const standsAlone = (byte: number, partner: number, step: number): boolean => {
    let at = bytes.indexOf(byte);
    while (at >= 0 && (bytes[at + step] ?? partner) === partner) at = bytes.indexOf(byte, at + 1);
    return at >= 0;
  };
  return standsAlone(LF, CR, -1) || standsAlone(CR, LF, 1);
}

/** If `lineSep` is given, what looks through a file's text for other line breaks. */
export function lineBreakWatcher(settings: Settings, file: string | undefined): TextFile['onText'] {
  const { lineSep } = settings;
  if (!lineSep) return undefined;
  let isOpen = true;
  return (bytes) => {
    if (!isOpen || !hasOtherBreak(bytes, lineSep)) return;
    isOpen = false;
    const reason = `lineSep is ${preview(lineSep)}, but the file has other line breaks, which also end a line outside quotes.`;
    warn(settings, reason, advise`If that is right, list ${OPTION_IGNORED.code} in ${IGNORE_WARNINGS}.`, file);
  };
}
