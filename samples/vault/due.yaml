folder: tasks
where: due < today() + "3M"
formulas:
  late: due < today()
order_by:
  - field: due
    direction: desc
