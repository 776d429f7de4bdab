declare module 'virtual:prefetch-guard/panel' {
  export const createPanel: typeof import('./panel.ts').createPanel
}
