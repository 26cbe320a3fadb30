/** Algorithm 1 with its corrections, on a plain list of [low, high] intervals, the least recent first. */
export function modelCommands(
  { type, capacity, longest, cluster, clusterStart, padding, unmergedNeighbours },
  requests,
) {
  let cached = [];
  const commands = [];
  const written = new Set();
  const range = (low, high) => Array.from({ length: Math.max(0, high - low + 1) }, (_, index) => low + index);
  const send = (op, low, high) => {
    for (let at = low; at <= high; at += longest)
      commands.push(`${op} ${at}-${Math.min(high, at + longest - 1)}`);
  };
  const take = (interval) => cached.splice(cached.indexOf(interval), 1)[0];
  const cut = (low, high) => {
    cached = cached
      .flatMap(([from, to]) => [
        [from, Math.min(to, low - 1)],
        [Math.max(from, high + 1), to],
      ])
      .filter(([from, to]) => from <= to);
  };
  const areAdjacent = ([, high], [nextLow]) => {
    const gap = range(high + 1, nextLow - 1);
    const isTail = high >= clusterStart && gap.length < cluster && (nextLow - clusterStart) % cluster === 0;
    return gap.length === 0 || (isTail && padding !== "none" && !gap.some((sector) => written.has(sector)));
  };
  const byAddress = () => cached.toSorted(([one], [other]) => one - other);

  function cohesive(low, high) {
    let node = [low, high];
    for (const old of byAddress().filter(([from, to]) => from <= high && to >= low)) {
      take(old);
      const union = [Math.min(old[0], node[0]), Math.max(old[1], node[1])];
      if (union[1] - union[0] < longest) node = union;
      else if (old[0] < low) send("write", old[0], low - 1);
      else send("write", high + 1, old[1]);
    }
    const left = byAddress().findLast(([, to]) => to < low);
    const join = (neighbour) => {
      const union = [Math.min(neighbour[0], node[0]), Math.max(neighbour[1], node[1])];
      if (union[1] - union[0] < longest) {
        take(neighbour);
        node = union;
      } else if (unmergedNeighbours === "send") send("write", ...take(neighbour));
    };
    if (left && areAdjacent(left, node)) join(left);
    const right = byAddress().find(([from]) => from > high);
    if (right && areAdjacent(node, right)) join(right);
    cached.push(node);
  }

  function lru(low, high) {
    const holder = cached.find(([from, to]) => from <= low && to >= high);
    if (holder === undefined) cut(low, high);
    cached.push(holder === undefined ? [low, high] : take(holder));
  }

  function shrinkTo(sectors) {
    while (cached.flatMap((interval) => range(...interval)).length > sectors)
      send("write", ...cached.shift());
  }

  for (const [op, low, high] of requests) {
    if (op === "read") {
      const isCached = (sector) => cached.some(([from, to]) => from <= sector && sector <= to);
      if (!range(low, high).every(isCached)) send("read", low, high);
    } else if (op === "trim") {
      for (const sector of range(low, high)) written.delete(sector);
      cut(low, high);
      commands.push(`trim ${low}-${high}`);
    } else {
      for (const sector of range(low, high)) written.add(sector);
      if (high - low >= longest) {
        cut(low, high);
        send("write", low, high);
      } else {
        (type === "lru" ? lru : cohesive)(low, high);
        shrinkTo(capacity);
      }
    }
  }
  shrinkTo(0);
  return commands;
}
