CREATE TABLE Customers (Id int PRIMARY KEY, Name nvarchar(40) NOT NULL, Member bit);
CREATE TABLE Orders (Id int PRIMARY KEY, CustomerId int NOT NULL, Placed datetime, Total money);

INSERT Customers VALUES
    (1, N'Café Nord', 1),
    (2, N'Birch & Co', 0),
    (3, N'Corner Store', NULL);

INSERT Orders VALUES
    (10, 1, '2024-01-05T09:30:00', 9.5),
    (11, 1, '2024-03-01T14:00:00', 120),
    (12, 2, '2024-02-10T11:15:00', 20);
