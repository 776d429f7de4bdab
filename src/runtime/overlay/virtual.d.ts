declare module 'virtual:prefetch-guard/panel' {
  export const { createPanel, recheck }: typeof import('./panel.ts')
}
