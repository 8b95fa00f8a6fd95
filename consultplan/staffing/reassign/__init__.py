"""Planning for staff who are reassigned once the work is known: `--reassign skill` and `any`.

The bill then has no closed form, so it is averaged over sampled futures. `scenarios` draws them,
`within_skill` and `between_skills` cover one period's work under each rule, `method` chooses the
schedule, `bound` limits what another could save, and `measure` costs a plan on fresh futures.
"""
