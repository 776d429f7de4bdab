function quantile(values, fraction) {
  const sorted = values.toSorted((a, b) => a - b)
  const position = (sorted.length - 1) * fraction
  const below = sorted[Math.floor(position)]
  return below + (sorted[Math.ceil(position)] - below) * (position % 1)
}

/** Runs every arm once in each round, in alternating order so that drift favours none. Returns each arm's samples. */
export async function interleave(arms, { rounds, warmUp }) {
  const samples = Object.fromEntries(Object.keys(arms).map((name) => [name, []]))
  for (let round = -warmUp; round < rounds; round += 1) {
    const names = Object.keys(arms)
    for (const name of round % 2 ? names.toReversed() : names) {
      const sample = await arms[name]()
      if (round >= 0) samples[name].push(sample)
    }
  }
  return samples
}

/** Prints the ratios of `field` between two arms, taken round by round. */
export function printRatio(title, samples, baseSamples, field, unit = 'ms') {
  const base = baseSamples.map((sample) => sample[field])
  const ratios = samples.map((sample, round) => sample[field] / base[round])
  const [low, median, high] = [0.25, 0.5, 0.75].map((fraction) => quantile(ratios, fraction).toFixed(2))
  console.log(
    `| ${title} | ${quantile(base, 0.5).toFixed(1)} ${unit} | ${median} | ${low} to ${high} | ${ratios.length} |`,
  )
}
