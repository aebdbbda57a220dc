// The server, as the page sees it.
import type { MeshChange } from '../api/protocol.ts';

export class ApiError extends Error {
  /** As in HTTP, or 0 if there was no answer. */
  readonly status: number;

  constructor(status: number, message: string) {
    super(message);
    this.status = status;
  }
}

export function meshUrl(name: string, suffix = ''): string {
  return `v1/meshes/${encodeURIComponent(name)}${suffix}`;
}

export function mapUrl(name: string, suffix: string): string {
  return `v1/maps/${encodeURIComponent(name)}${suffix}`;
}

export async function request(url: string, init: RequestInit = {}): Promise<Response> {
  const token = sessionStorage.getItem('token');
  const response = await fetch(url, { ...init, headers: token ? { authorization: `Bearer ${token}` } : {} }).catch(
    () => {
      throw new ApiError(0, 'the server does not answer');
    },
  );
  if (response.ok) return response;
  const { message } = await response.json().catch(() => ({ message: `the server answered ${response.status}` }));
  throw new ApiError(response.status, message);
}

export async function getJson<T>(url: string): Promise<T> {
  return (await request(url)).json();
}

export async function getBytes(url: string): Promise<Uint8Array<ArrayBuffer>> {
  return new Uint8Array(await (await request(url)).arrayBuffer());
}

export async function post<T>(url: string, body: object): Promise<T> {
  return (await request(url, { method: 'POST', body: JSON.stringify(body) })).json();
}

/** Reports changes until the stream breaks. `EventSource` could not send the token. */
export async function follow(onOpen: () => void, onChange: (change: MeshChange) => void): Promise<never> {
  const reader = (await request('v1/events')).body!.pipeThrough(new TextDecoderStream()).getReader();
  onOpen();
  let unfinished = '';
  while (true) {
    const { value } = await reader.read().catch(() => ({ value: undefined }));
    if (value === undefined) throw new ApiError(0, 'the server does not answer');
    const events = (unfinished + value).split('\n\n');
    unfinished = events.pop()!;
    for (const event of events) if (event.startsWith('data: ')) onChange(JSON.parse(event.slice('data: '.length)));
  }
}
