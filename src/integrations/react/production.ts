export function usePrefetchWarnings(): void {}
