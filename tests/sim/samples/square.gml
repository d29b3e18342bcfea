graph [
  node [
    id 0
    label "a"
  ]
  node [
    id 1
    label "b"
  ]
  node [
    id 2
    label "c"
  ]
  node [
    id 3
    label "d"
  ]
  edge [
    source 0
    target 1
    capacity 10000000.0
    delay 0.002
  ]
  edge [
    source 0
    target 3
    capacity 10000000.0
    delay 0.002
  ]
  edge [
    source 0
    target 2
    capacity 5000000.0
    delay 0.01
  ]
  edge [
    source 1
    target 2
    capacity 20000000.0
    delay 0.0015
  ]
  edge [
    source 2
    target 3
    capacity 2500000.0
    delay 0.004
  ]
]
