"""The `steady` objective: whole roles over the whole horizon, held by as few people as can be.

Hours here are *held* hours. A holder of a role given as a rate keeps holding it through a short
absence, and `resting` splits held hours into those worked and those that rest.

`roles` states the problem role by role, and `roster` holds a plan of it. `sharing` divides a role
among a given team, `recruiting` picks that team, and `annealing` searches by ruin and recreate,
by the measures in `scoring`. `method` runs these with the models of `plain/` and with `bound`.
"""
