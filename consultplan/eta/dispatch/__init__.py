"""Who does which task when: the problem, the priority rules, and a plan played out."""
