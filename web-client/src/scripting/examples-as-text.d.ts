// The server's example scripts, which the bundler includes as text.
declare module '*/lift.js' {
  const text: string;
  export default text;
}
declare module '*/sliding-door.js' {
  const text: string;
  export default text;
}
declare module '*/spinner.js' {
  const text: string;
  export default text;
}
