// The part of @sabaki/gtp that these scripts use. The package has no types of its own.
declare module '@sabaki/gtp' {
  export class Controller {
    constructor(path: string, args: string[])
    sendCommand(
      command: { name: string; args?: string[] },
      subscriber?: (event: { line: string }) => void,
    ): Promise<{ content: string; error: boolean }>
    stop(): Promise<void>
  }
}
