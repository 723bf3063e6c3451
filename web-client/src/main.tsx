import { render, type VNode } from 'preact';
import { useEffect, useErrorBoundary } from 'preact/hooks';
import { route } from './access/route';
import { messageOf } from './base/text';
import { PhonePad } from './devices/PhonePad';
import { Entrance } from './lobby/Entrance';
import { Page } from './lobby/Page';
import { WorldList } from './lobby/WorldList';
import './styles/index.css';
import { Alert, Button } from './ui/controls';

function App(): VNode {
  const { world, pair, visit } = route.value;
  const [error] = useErrorBoundary((cause) => console.error(cause));
  useEffect(() => {
    document.title = world ? `${world} · Footfall` : 'Footfall';
  }, [world]);
  if (error) {
    return (
      <Page title="Something went wrong">
        <Alert>{messageOf(error)}</Alert>
        <Button onClick={() => location.reload()}>Reload</Button>
      </Page>
    );
  }
  if (world && pair) return <PhonePad key={visit} world={world} code={pair} />;
  return world ? <Entrance key={visit} world={world} /> : <WorldList key={visit} />;
}

// A file dropped where nothing takes it would otherwise replace the page.
for (const type of ['dragover', 'drop'] as const) {
  addEventListener(type, (event) => event.dataTransfer?.types.includes('Files') && event.preventDefault());
}

render(<App />, document.getElementById('app') as HTMLElement);
