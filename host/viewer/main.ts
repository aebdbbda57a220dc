// The entry point of the page, and of its worker. One script serves both, so the browser fetches it once.
if ('document' in globalThis) import('./app.ts');
else import('./worker/mesh-worker.ts');
