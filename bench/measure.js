const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length

/** Student's t for a two-sided 95% interval, by its series in the degrees of freedom. */
const criticalT = (freedom) => 1.96 + 2.372 / freedom + 2.823 / freedom ** 2 + 2.556 / freedom ** 3

/** Runs every arm once in each round, in alternating order so that drift favours none. Returns each round's samples. */
export async function interleave(arms, { rounds, warmUp }) {
  const results = []
  for (let round = -warmUp; round < rounds; round += 1) {
    const [names, samples] = [Object.keys(arms), {}]
    for (const name of round % 2 ? names.toReversed() : names) samples[name] = await arms[name]()
    if (round >= 0) results.push(samples)
  }
  return results
}

/** Several runs as one sample, so that a collection of garbage is shared out over the runs that caused it. */
export function batch(size, run) {
  return async () => {
    const samples = []
    while (samples.length < size) samples.push(await run())
    return Object.fromEntries(Object.keys(samples[0]).map((field) => [field, mean(samples.map((one) => one[field]))]))
  }
}

/** Prints the geometric mean of the ratios in `pairs`, each a `[value, base]`, with its 95% interval. */
export function printRatio(title, pairs, goal, unit = 'ms') {
  const logs = pairs.map(([value, base]) => Math.log(value / base))
  const middle = mean(logs)
  const error = Math.sqrt(mean(logs.map((log) => (log - middle) ** 2)) / (logs.length - 1))
  const [low, ratio, high] = [-1, 0, 1].map((side) => Math.exp(middle + side * criticalT(logs.length - 1) * error))
  const verdict = goal === undefined ? '' : `${goal}, ${high <= goal ? 'met' : low > goal ? 'missed' : 'undecided'}`
  const base = mean(pairs.map((pair) => pair[1])).toFixed(1)
  const [from, to] = [low, high].map((bound) => bound.toFixed(3))
  console.log(`| ${title} | ${base} ${unit} | ${ratio.toFixed(3)} | ${from} to ${to} | ${logs.length} | ${verdict} |`)
}

/** The pairs of one field, for the arm `over` against the arm `under`. */
export function pairsOf(rounds, field, over = 'guarded', under = 'plain') {
  return rounds.map((samples) => [samples[over][field], samples[under][field]])
}
