import { useMutation } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { fetchSignedIn } from '../gateway/requests.js';
import { Icon } from '../widgets/icon.js';
import { useVoice } from '../widgets/notices.js';

/** Fetched rather than linked to, because a link cannot ask for the sign-in to count. Only a whole file is saved. */
async function download(url: string, name: string): Promise<void> {
  const response = await fetchSignedIn(url, { headers: { accept: 'text/csv' } });
  if (!response.ok) throw new Error(((await response.json()) as { error: Error }).error.message);
  const href = URL.createObjectURL(await response.blob());
  Object.assign(document.createElement('a'), { href, download: `${name}.csv` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function ExportButton({ url, name }: { readonly url: string; readonly name: string }): ReactNode {
  const { tell } = useVoice();
  const { mutate, isPending } = useMutation({
    mutationFn: () => download(url, name),
    onError: ({ message }) => tell(`The export failed. ${message}`),
  });
  return (
    <button className="button" disabled={isPending} onClick={() => mutate()}>
      <Icon name="download" /> {isPending ? 'Exporting…' : 'Export CSV'}
    </button>
  );
}
