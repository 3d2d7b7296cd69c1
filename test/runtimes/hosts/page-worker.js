const worker = new Worker('page-module.js', { type: 'module' });
worker.onmessage = ({ data }) => postMessage(data);
