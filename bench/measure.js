// Measures one workload of one suite, in a process that run.js starts for it, and sends the result back.
const { run, workload, options } = JSON.parse(process.argv[2]);

function cpuClock() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

const [file, name] = run;
const measure = (await import(`./suites/${file}.js`))[name];
const result = await measure(workload, { ...options, clock: options.cpu ? cpuClock : undefined });
process.send({ workload, ...result }, () => process.exit());
