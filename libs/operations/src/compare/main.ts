import { answerCalls } from '@varve/threads';
import { DigestHost } from './digest-host';

answerCalls(new DigestHost());
