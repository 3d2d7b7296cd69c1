export { castContents, withHintsAndRescue } from './cast.js';
export { toArrowTable } from './export.js';
export { formatCaster } from './formatted.js';
export { type ArrowData, asArrowData, fromArrow, isArrowData } from './from-arrow.js';
export { fromIpc } from './ipc/decoder.js';
export { type IpcFormat, toIpc } from './ipc-writer.js';
export { readSchemaInput } from './match.js';
