// Prints the milliseconds that a new process takes for each step to its first path. Its words are a mesh file and the two ends.
const marks = [performance.now()];
const { loadMesh } = await import('../dist/host/index.js');
marks.push(performance.now());
const mesh = await loadMesh(process.argv[2]);
marks.push(performance.now());
mesh.plan(...JSON.parse(process.argv[3]));
marks.push(performance.now());

const [imports, file, plan] = marks.slice(1).map((mark, i) => mark - marks[i]);
console.log(JSON.stringify({ imports, file, 'graph and plan': plan, total: imports + file + plan }));
