// Preloaded into the adapter, to report what only the process itself can know.
process.on('message', ({ collect }) => {
  if (collect) global.gc();
  const { rss, heapUsed, external } = process.memoryUsage();
  const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
  process.send({
    cpuMs: (userCPUTime + systemCPUTime) / 1000,
    resident: rss,
    peak: maxRSS * 1024,
    heap: heapUsed + external,
  });
});
process.channel.unref();
