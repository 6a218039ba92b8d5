// The entry point of a worker thread, and the list of what it can be asked to do.
import { parentPort } from 'node:worker_threads'
import { deflateTask } from './phases/read/deflate-chunks.js'
import { inflateTask, scanTask } from './phases/read/tasks.js'
import { parquetTask } from './phases/write/write-parquet.js'
import { serve } from './run/workers.js'
import { renderTask } from './phases/write/render-task.js'
import { rereadTask } from './phases/edit/reread.js'
import { firstPassTask } from './pipeline/first-pass-task.js'
import { tagTask } from './pipeline/tag-task.js'

serve(parentPort!, [
  scanTask,
  inflateTask,
  deflateTask,
  firstPassTask,
  rereadTask,
  tagTask,
  renderTask,
  parquetTask,
])
