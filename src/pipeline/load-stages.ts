import type { Step, StepContext } from '../model/step.js'
import { RuleLoader } from '../plugin/rule-loader.js'
import type { StageDefinition } from '../stages/table/define-stage.js'

/** Stages whose plugins are loaded, and which can list their steps once the header is known. */
export interface LoadedStages {
  plugins: Pick<RuleLoader, 'arePure' | 'version' | 'builtInStates'>
  /**
   * Sets the plugins up, and lists the steps of each stage. `onWarning` receives each plugin's
   * warnings.
   */
  listSteps(
    context: StepContext,
    onWarning: (message: string, plugin: string) => void,
  ): Promise<Step[][]>
}

export async function loadStages(
  stages: readonly StageDefinition[],
  settings: Record<string, unknown>,
): Promise<LoadedStages> {
  const loader = new RuleLoader(stages.map(({ name }) => name))
  const rules: unknown[] = []
  for (const stage of stages) rules.push(await stage.rules?.(settings, loader))
  return {
    plugins: loader,
    async listSteps(context, onWarning) {
      await loader.setUp(context, onWarning)
      return stages.map((stage, i) => stage.steps(settings, rules[i], context))
    },
  }
}
