export const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds))

/** The names of the queries that were fetched, so that a test knows that its route did what it says. */
window.fetched = []

export function query(...queryKey) {
  async function queryFn() {
    window.fetched.push(queryKey[0])
    await pause(30)
    return queryKey.join('-')
  }
  return { queryKey, queryFn }
}
