"""The firm and its staffed plan, as the arrays that the replay works on."""
