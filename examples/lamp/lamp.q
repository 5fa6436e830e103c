// One query on each line.
A[] Lamp.On imply Lamp.x <= 5
Lamp.On --> Lamp.Off
sup{Lamp.On}: Lamp.x
