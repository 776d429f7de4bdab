import { slowly } from '../../../../shared/options'

export const GET = async ({ params }) => Response.json(await slowly(params.name)())
