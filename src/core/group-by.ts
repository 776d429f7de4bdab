/** `Map.groupBy`, which Node 20 lacks. */
export function groupBy<Item, Name>(
  items: Iterable<Item>,
  getName: (item: Item) => Name,
): Map<Name, [Item, ...Item[]]> {
  const groups = new Map<Name, [Item, ...Item[]]>()
  for (const item of items) {
    const name = getName(item)
    const group = groups.get(name)
    if (group) group.push(item)
    else groups.set(name, [item])
  }
  return groups
}
