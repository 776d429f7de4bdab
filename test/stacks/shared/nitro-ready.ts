// Nitro takes requests before its worker can answer, and crashes if one has to wait for three seconds.
export default () => console.log('The worker is ready')
