// The cold start replaces this file with one that imports a thousand others.
export const Page = () => null
