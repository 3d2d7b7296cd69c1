import { RowforgeError } from '../errors.js';
import { concat } from './chunks.js';
import { type Chunks, type Store, withUnknownOutcome } from './store.js';

export const PART_BYTES = 2 ** 23;
const MAX_PARTS = 10_000;
const MAX_PART_BYTES = 2 ** 30;

/** S3 and R2 want each length beforehand. Parts that may grow double after every 1,000. R2 wants all but the last equal. */
export interface PartSizes {
  readonly first: number;
  readonly mayGrow: boolean;
}

type Bytes = Uint8Array<ArrayBuffer>;

/** An upload in parts, which are numbered from 1. The object appears when it is completed. */
export interface MultipartUpload<Receipt> {
  uploadPart(partNumber: number, bytes: Bytes): Promise<Receipt>;
  /** Says whether it wrote. */
  complete(receipts: Receipt[]): Promise<boolean>;
  abort(): Promise<unknown>;
}

/** Sends `chunks` in one request if they fit a part, and otherwise a part at a time. Says whether it wrote. */
export async function upload<Receipt>(
  chunks: Chunks,
  file: string,
  { first, mayGrow }: PartSizes,
  requests: { putWhole(bytes: Bytes): Promise<boolean>; startMultipart(): Promise<MultipartUpload<Receipt>> },
): Promise<boolean> {
  let wrote = false;
  let multipart: MultipartUpload<Receipt> | undefined;
  const receipts: Receipt[] = [];
  const pending: Uint8Array[] = [];
  let length = 0;
  let partBytes = first;
  try {
    for await (let chunk of chunks) {
      while (length + chunk.length > partBytes) {
        if (receipts.length + 1 === MAX_PARTS) {
          const advice = 'Write a folder with maxRecordsPerFile, or give s3() a larger partBytes.';
          throw new RowforgeError('FAILED_WRITE_FILE', 'an upload cannot have more than 10,000 parts.', {
            file,
            advice,
          });
        }
        const part = concat([...pending.splice(0), chunk.subarray(0, partBytes - length)]);
        chunk = chunk.subarray(partBytes - length);
        length = 0;
        multipart ??= await requests.startMultipart();
        receipts.push(await multipart.uploadPart(receipts.length + 1, part));
        if (mayGrow && receipts.length % 1000 === 0) partBytes = Math.min(2 * partBytes, MAX_PART_BYTES);
      }
      pending.push(chunk);
      length += chunk.length;
    }
    if (!multipart) return await requests.putWhole(concat(pending));
    receipts.push(await multipart.uploadPart(receipts.length + 1, concat(pending)));
    wrote = await multipart.complete(receipts);
    return wrote;
  } finally {
    // Parts that are left behind cost money. The first error is the one to report.
    if (!wrote) await multipart?.abort().catch(() => {});
  }
}

/** Whether the object holds `bytes`. It does if an attempt whose answer was lost has stored them. */
export async function holdsBytes(bucket: Pick<Store, 'get'>, key: string, bytes: Uint8Array): Promise<boolean> {
  const found = await bucket.get(key, { start: 0, end: bytes.length + 1 }).catch((error) => {
    throw withUnknownOutcome(error);
  });
  return found?.size === bytes.length && found.bytes.every((byte, index) => byte === bytes[index]);
}
