// The entry point of a worker thread, and the list of what it can be asked to do.
import { parentPort } from 'node:worker_threads'
import { loadTask } from './phases/group/load-records.js'
import { setTask, wholeSetTask } from './phases/group/set-tasks.js'
import { joinTask } from './phases/join/join-task.js'
import { deflateTask } from './phases/read/deflate-chunks.js'
import { sortRowsTask } from './phases/read/store/sort-rows-task.js'
import { inflateTask, scanTask } from './phases/read/tasks.js'
import { renderTask } from './phases/write/render-task.js'
import { parquetTask } from './phases/write/write-parquet.js'
import { buildSteps } from './pipeline/worker-steps.js'
import { serve } from './run/workers.js'
import { filterTask } from './spill/filtered-spool.js'

const READ = [scanTask, inflateTask, deflateTask, sortRowsTask]
const JOIN = [joinTask, filterTask]
const GROUP = [setTask, loadTask, wholeSetTask]

serve(parentPort!, [...READ, ...JOIN, ...GROUP, renderTask, parquetTask], buildSteps)
