import { render } from 'preact';
import './styles/index.css';

render(<h1>Footfall</h1>, document.getElementById('app') as HTMLElement);
